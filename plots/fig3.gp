coupling = 'lambda lambda_r lambda_r_err'
set multiplot
set xlabel lambda
set ylabel '{/:Italic λ_r}'
set key top left title mass_title('')
set xrange [0:0.42]
set xtics 0.1
set yrange [0:0.6]
set rmargin at screen 0.75
set bmargin at screen 0.14
set tmargin at screen 0.96
plot rows('scheme=bare', 'lambda lambda_r') with lines linetype 2 title 'two loops, bare mass', \
     rows('scheme=renormalised', 'lambda lambda_r') with lines linetype 6 title 'two loops, renormalised mass', \
     rows('analysis=vsm', coupling) with yerrorbars linetype 1 title 'VSM', \
     rows('analysis=joint potential=legendre', coupling) using ($1+0.007):2:3 with yerrorbars linetype 4 dashtype solid title 'joint fit (offset)'

# The direct method's error bar is as long as the range of all the others, so it has a panel of its own.
direct = last('analysis=direct', 'lambda')
set lmargin at screen 0.84
set rmargin at screen 0.98
unset key
unset ylabel
set xlabel lambda.' = '.direct
set xrange [-0.5:1.5]
set xtics ('VSM' 0, 'direct' 1) font ',8' scale 0
set yrange [*<-0.1:0.2<*]
set xzeroaxis linetype 6 dashtype (2, 4)
plot rows('analysis=vsm lambda='.direct, coupling) using (0):2:3 with yerrorbars linetype 1, \
     rows('analysis=direct', coupling) using (1):2:3 with yerrorbars linetype 3 dashtype solid
unset multiplot
