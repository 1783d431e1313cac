set xlabel 'mean pull'
set ylabel 'width of the pulls'
set key top left title 'filled: {/:Italic U}_4, open: {/:Italic U}_2'
set xrange [-2:2]
set yrange [0:2]
# Where a cell should lie.
set object rectangle from -0.5, 0.7 to 0.5, 1.25 behind fillcolor rgb '#e4e4e4' fillstyle solid 1 noborder
methods = 'vsm cep1 cep2 joint direct auto'
titles = 'VSM "CEP I" "CEP II" "joint fit" direct auto-ep'
cells(i, quantity) = rows('method='.word(methods, i), quantity.'_mean '.quantity.'_width')
plot for [i = 1:6] cells(i, 'U4') with points linetype i pointtype 3 + 2 * i pointsize 0.5 title word(titles, i), \
     for [i = 1:6] cells(i, 'U2') with points linetype i pointtype 2 + 2 * i pointsize 0.5 notitle
