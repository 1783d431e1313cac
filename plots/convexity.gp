set xlabel phibar
set ylabel '{/:Italic Ũ} − {/:Italic Ũ}_{min}'
set key top center horizontal title '{/:Italic m}^2 = −0.1, {/:Italic λ} = 0.1'
set xrange [-2.8:2.8]
set yrange [0:0.15]
extent(i) = word('8 12 20 28', i)
plot for [i=1:4] rows('analysis=curve potential=constraint size='.extent(i).'x'.extent(i), 'phibar U') \
     with lines linetype i linewidth 1.5 title extent(i).'×'.extent(i)
