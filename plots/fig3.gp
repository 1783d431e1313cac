set xlabel lambda
set ylabel '{/:Italic λ_r}'
set key top left title mass_title('')
set xrange [0:0.42]
set yrange [*<0:0.8<*] # the direct point can lie far below 0
coupling = 'lambda lambda_r lambda_r_err'
plot rows('scheme=bare', 'lambda lambda_r') with lines linetype 2 title 'two loops, bare mass', \
     rows('scheme=renormalised', 'lambda lambda_r') with lines linetype 6 title 'two loops, renormalised mass', \
     rows('analysis=vsm', coupling) with yerrorbars linetype 1 title 'VSM', \
     rows('analysis=joint potential=legendre', coupling) using ($1+0.007):2:3 with yerrorbars linetype 4 dashtype solid title 'joint fit (offset)', \
     rows('analysis=direct', coupling) with yerrorbars linetype 3 dashtype solid title 'direct, 6800 configurations'
