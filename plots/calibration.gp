set xlabel 'mean pull'
set ylabel 'width of the pulls'
set key bottom center maxrows 2 title 'filled: {/:Italic U}_4, open: {/:Italic U}_2'
set xrange [-2.4:2.4]
set yrange [0:2.3]
# Where a cell should lie.
set object rectangle from -0.5, 0.7 to 0.5, 1.25 behind fillcolor rgb '#e4e4e4' fillstyle solid 1 noborder
methods = 'vsm cep1 cep2 joint direct auto'
titles = 'VSM "CEP I" "CEP II" "joint fit" direct auto-ep'
# Each curve ends in a point outside the frame, since a study of a few RUNS leaves some with none.
cells(conditions, quantity) = '< exec 2>/dev/null;'.rows(conditions, quantity.'_mean '.quantity.'_width')[2:].'; echo 0 -1'
# A cell beyond the frame is drawn at its edge.
within(x, edge) = abs(x) > edge ? sgn(x) * edge : x
plot for [i = 1:6] cells('method='.word(methods, i), 'U4') using (within($1, 2.35)):(within($2, 2.25)) with points linetype i pointtype 3 + 2 * i pointsize 0.5 title word(titles, i), \
     for [i = 1:6] cells('method='.word(methods, i), 'U2') using (within($1, 2.35)):(within($2, 2.25)) with points linetype i pointtype 2 + 2 * i pointsize 0.5 notitle, \
     cells('', 'barrier') using (within($1, 2.35)):(within($2, 2.25)) with points linetype 7 pointtype 1 title 'barrier', \
     cells('', 'log_z') using (within($1, 2.35)):(within($2, 2.25)) with points linetype 7 pointtype 2 title 'ln {/:Italic Z}'
