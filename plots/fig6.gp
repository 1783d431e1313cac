method = 'cep1'
method_title = 'CEP I'
load 'strong.gp'
