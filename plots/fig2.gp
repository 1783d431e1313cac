set xlabel phibar
set ylabel '{/:Italic Ũ}′'
set key top left title theory_title('')
set xrange [-3:3]
set yrange [-0.15:0.19]
set xzeroaxis linetype 6 dashtype (2, 4)
m2 = real(last('', 'm2'))
bare = real(last('', 'lambda'))
plot m2 * x + bare / 6 * x**3 with lines linetype 2 title 'classical', \
     rows('analysis=curve potential=constraint', 'phibar U1') with lines linetype 6 title 'fit', \
     for [s=-1:1:2] rows('analysis=average', 'constraint U1 U1_err') using (s*$1):(s*$2):3 \
         with yerrorbars linetype 1 title (s > 0 ? 'CEP II' : '')
