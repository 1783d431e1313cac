# Figs. 5 and 6, which differ in one method: `method` and `method_title` name it.
set xlabel '{/:Italic λ} / ({/:Italic λ} + 100)'
set ylabel '{/:Italic g} = {/:Italic λ_r} / {/:Italic m_r}^2'
set key bottom right title '{/:Italic ξ} = '.last('method=bender', 'xi')
set xrange [0:1]
set yrange [9:15.7]
place(l) = l / (l + 100.0)
g = 'lambda g g_err'
legendre = 'potential=legendre analysis='
# The methods are set a little apart, or they would hide each other.
plot rows('method=pade', g) using (place($1)):($2-$3):($2+$3) with filledcurves linetype 6 notitle, \
     rows('method=pade', g) using (place($1)):2 with lines linetype 6 title 'series, approximants', \
     rows('method=bender', 'lambda g') using (place($1)):2 with lines linetype 5 title 'series, extrapolant', \
     rows('source=0 '.legendre.'average', g) using (place($1)-0.014):2:3 with yerrorbars linetype 3 dashtype solid title 'direct', \
     rows(legendre.method, g) using (place($1)):2:3 with yerrorbars linetype 1 title method_title, \
     rows(legendre.'joint', g) using (place($1)+0.014):2:3 with yerrorbars linetype 4 dashtype solid title 'joint fit', \
     rows(legendre.'large', g) using (place($1)):2:3 with yerrorbars linetype 2 dashtype solid title 'joint fit, '.times(last('analysis=large', 'size'))
