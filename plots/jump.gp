set xlabel '−{/:Italic m}^2 / '.lambda.'^2'
set ylabel 'jump 2{/:Italic φ}_0 / '.lambda.'^{1/2}'
set logscale xy
set format x '10^{%T}'
set xrange [3e-4:0.5]
set yrange [0.2:4]
set ytics (0.2, 0.5, 1, 2, 4)
set key top left
plot rows('loops=1', 'm2 phi0') using (-$1):(2 * $2) with lines linetype 3 title 'one loop', \
     rows('loops=2', 'm2 phi0') using (-$1):(2 * $2) with lines linetype 2 title 'two loops', \
     rows('phase=broken', 'm2 phi0 phi0_err') using (-$1):(2 * $2):(2 * $3) with yerrorbars linetype 1 title 'continuum limit'
