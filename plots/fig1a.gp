set xlabel phibar
set ylabel '{/:Italic J}'
set key top left title theory_title('')
set xrange [-2.5:2.5]
points = rows('analysis=average', 'phibar source phibar_err')
plot rows('method=vsm', 'phibar U1') with lines linetype 6 title 'fit', \
     points with xerrorbars linetype 1 title 'VSM', \
     points using (-$1):(-$2):3 with xerrorbars linetype 1 notitle, \
     rows('analysis=average source=0', 'phibar source') with points linetype 7 title '{/:Italic J} = 0'
