val greeting = "hello
do println "world"
