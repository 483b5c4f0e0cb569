do println “hello”
