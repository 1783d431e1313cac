set xlabel phibar
set ylabel '{/:Italic V Ũ} / 2{/:Italic N}^{{/:Italic d}−1}'
sizes = system('pick "analysis=curve" size < "$DATA" | tail -n +2 | uniq | tr "\n" " "')
tension = real(last('', 'tension'))
extent(size) = real(size[1:strstrt(size, 'x') - 1])
signed(column) = system(sprintf('echo %.6g | sed s/-/−/', real(last('dimensions<4', column))))
set title '{/:Italic m}^2 = '.signed('m2').', '.lambda.' = '.signed('lambda').', {/:Italic η} = '.signed('sextic')
set key top center maxrows 3
phi0 = real(last('dimensions<4', 'phi0'))
set xrange [-1.25 * phi0:1.25 * phi0]
set yrange [0:1.7 * tension]
plot for [i=1:words(sizes)] rows('analysis=curve size='.word(sizes, i), 'phibar U') \
     using 1:($2 * extent(word(sizes, i)) / 2) with lines linetype i title sprintf('N = %.0f', extent(word(sizes, i))), \
     tension with lines linetype 7 title 'tension'
