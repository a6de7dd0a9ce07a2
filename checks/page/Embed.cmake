# Writes the page, with its style and script inside, to OUTPUT as a C++ string.
file(READ report.html page)
file(READ report.css style)
file(READ report.js script)
file(READ overview.js overview)
string(REPLACE "/*STYLE*/" "${style}" page "${page}")
string(REPLACE "/*SCRIPT*/" "${script}" page "${page}")
string(REPLACE "/*OVERVIEW*/" "${overview}" page "${page}")
file(WRITE ${OUTPUT} "R\"page(${page})page\"\n")
