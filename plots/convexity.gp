set xlabel phibar
set ylabel '{/:Italic Ũ}′'
set key top left title theory_title('')
set xrange [0:2.7]
set xzeroaxis linetype 6
sizes = system('pick "" size < "$DATA" | tail -n +2 | uniq | tr "\n" " "')
plot for [i=1:words(sizes)] rows('size='.word(sizes, i), 'constraint U1 U1_err') \
     with yerrorlines linetype i title times(word(sizes, i))
