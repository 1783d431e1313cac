set xlabel phibar
set ylabel '{/:Italic V Ũ} / 2{/:Italic N}^{{/:Italic d}−1}'
sizes = system('pick "analysis=curve" size < "$DATA" | tail -n +2 | uniq | tr "\n" " "')
tension = real(last('', 'tension'))
extent(size) = real(size[1:strstrt(size, 'x') - 1])
set title theory_title('analysis=curve')
set key bottom center maxrows 4
stats rows('analysis=curve potential=constraint', 'phibar') nooutput
set xrange [STATS_min:STATS_max]
set yrange [0:1.4 * tension]
plot for [i=1:words(sizes)] rows('analysis=curve potential=constraint size='.word(sizes, i), 'phibar U') \
     using 1:($2 * extent(word(sizes, i)) / 2) with lines linetype i title sprintf('N = %.0f', extent(word(sizes, i))), \
     tension with lines linetype 7 title 'tension'
