method = 'vsm'
method_title = 'VSM'
load 'strong.gp'
