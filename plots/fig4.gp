set xlabel lambda
set ylabel '{/:Italic λ_r}'
set key top left title mass_title('')
set xrange [0:0.18]
set yrange [0:0.18]
coupling = 'lambda lambda_r lambda_r_err'
plot rows('scheme=bare', 'lambda lambda_r') with lines linetype 2 title 'two loops', \
     rows('analysis=vsm', coupling) with yerrorbars linetype 1 title 'VSM, '.times(last('analysis=vsm', 'size')), \
     rows('analysis=joint potential=legendre', coupling) using ($1+0.002):2:3 with yerrorbars linetype 4 dashtype solid title 'joint fit (offset)', \
     rows('analysis=well potential=legendre', coupling) using ($1-0.002):2:3 with yerrorbars linetype 3 dashtype solid \
         title 'joint fit, '.times(last('analysis=well', 'size')).' (offset)'
