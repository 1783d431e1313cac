set xlabel lambda
set ylabel '{/:Italic λ_r}'
set key top left title '{/:Italic m}^2 = 0.1'
set xrange [0:0.42]
set yrange [-0.3:0.7]
set xzeroaxis linetype 6 dashtype (2, 4)
coupling = 'lambda lambda_r lambda_r_err'
plot rows('scheme=bare', 'lambda lambda_r') with lines linetype 2 title 'two loops, bare mass', \
     rows('scheme=renormalised', 'lambda lambda_r') with lines linetype 6 title 'two loops, renormalised mass', \
     rows('analysis=vsm', coupling) with yerrorbars linetype 1 title 'VSM', \
     rows('analysis=joint potential=legendre', coupling) with yerrorbars linetype 4 dashtype solid pointsize 1.2 title 'joint fit', \
     rows('analysis=direct', coupling) with yerrorbars linetype 3 dashtype solid title 'direct, 6800 configurations'
