set ylabel 'Monte Carlo less series, in %'
set xrange [-0.5:5.5]
set key top center horizontal maxcols 3 samplen 1
set offsets 0, 0, graph 0.15, 0
set xzeroaxis linetype 6
set bmargin 3.5
set xtics scale 0 font ',9'
theory(size, l, xi) = sprintf("%s^%d\n{/:Italic λ} = %g\n{/:Italic ξ} = %.3g", size[1:strstrt(size, 'x') - 1], \
                              words(system('echo '.size.' | tr x " "')), l, xi)
names = 'U2 xi g'
titles = '"{/:Italic U}_2" "{/:Italic ξ}" "{/:Italic g}"'
cells(x) = rows('', x.' '.x.'_err '.x.'_series '.x.'_series_err size lambda xi_series')
plot for [i = 1:3] cells(word(names, i)) using ($0 + 0.2 * (i - 2)):(100 * ($1 / $3 - 1)):(100 * sqrt($2**2 + $4**2) / $3) \
         with yerrorbars linetype i dashtype solid title word(titles, i), \
     cells('g') using 0:(0):xticlabels(theory(strcol(5), $6, $7)) with dots notitle
