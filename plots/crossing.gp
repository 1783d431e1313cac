mass = system('echo $MASS')
ratio = real(system('echo $RATIO'))
set xlabel (mass eq 'kappa' ? '{/:Italic κ}' : '{/:Italic m}^2')
set ylabel '{/:Italic ξ} / {/:Italic N}'
sizes = system('pick "" size < "$DATA" | tail -n +2 | uniq | tr "\n" " "')
critical = real(last('', mass))
stats rows('size='.word(sizes, words(sizes) - 2), mass) nooutput
set xrange [STATS_min:STATS_max]
third = (STATS_max - STATS_min) / 3
decade = 10.0**floor(log10(third))
set xtics decade * floor(third / decade + 0.5)
set rmargin 5
eval 'set key top '.(mass eq 'kappa' ? 'left' : 'right').' horizontal maxcols 2'
set yrange [0.83 * ratio:1.24 * ratio]
set arrow from critical, graph 0 to critical, graph 0.7 nohead linetype 6 dashtype (2, 4)
extent(size) = real(size[1:strstrt(size, 'x') - 1])
set arrow from graph 0, first ratio to graph 1, first ratio nohead linetype 6 dashtype (2, 4)
plot for [i=1:words(sizes)] rows('size='.word(sizes, i), mass.' xi xi_err') \
     using 1:($2 / extent(word(sizes, i))):($3 / extent(word(sizes, i))) with yerrorlines linetype i title sprintf('N = %.0f', extent(word(sizes, i)))
