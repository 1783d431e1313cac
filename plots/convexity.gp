set xlabel phibar
set ylabel '{/:Italic Ũ}′'
set key top left title '{/:Italic m}^2 = −0.1, {/:Italic λ} = 0.1'
set xrange [0:2.7]
set xzeroaxis linetype 6
extent(i) = word('10 20 32 48', i)
plot for [i=1:4] rows('size='.extent(i).'x'.extent(i), 'constraint U1 U1_err') \
     with yerrorlines linetype i title extent(i).'×'.extent(i)
