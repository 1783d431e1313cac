set xlabel lambda
set ylabel '(error of {/:Italic g}) / {/:Italic g} × √(CPU seconds)'
set logscale xy
set format y '10^{%T}'
set xrange [0.01:2000]
set key above horizontal
# A noisy method's own g is no measure of the size of its error, so all are divided by the joint fit's.
reference = system('pick "analysis=joint potential=legendre" "lambda g" < "$DATA" | tail -n +2 | tr "\t\n" "  "')
g_at(l) = sum [i=1:words(reference)/2] (real(word(reference, 2*i - 1)) == l ? real(word(reference, 2*i)) : 0)
array titles[6] = ['joint fit', 'VSM', 'direct', 'CEP II', 'CEP I', 'multicanonical']
plot for [i=1:6] rows('potential=legendre analysis='.word('joint vsm direct cep2 cep1 multicanonical', i), 'lambda g_err cpu_seconds') \
     using 1:($2 / g_at($1) * sqrt($3)) with linespoints linetype i title titles[i]
