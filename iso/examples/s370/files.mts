$SIGNON DEMO
$* Line files. Every line is filed under a number, and a new line can go
$* between any two. A name that begins with - is a temporary file.
$COPY *SOURCE* TO -PLANETS
Mercury
Earth
Jupiter
Saturn
$ENDFILE
$COPY *SOURCE* TO -PLANETS(1.5)
Venus
$ENDFILE
$* The editor does the same for you, and remembers its place.
$EDIT -PLANETS
SCAN 'Earth'
INSERT 'Mars'
INSERT *L
Uranus
Pluto
$ENDFILE
ALTER /FILE 'Pluto'Neptune'
STOP
$LIST -PLANETS
$* Ranges and + make one file of the parts of several, with no copying.
$COPY -PLANETS(*L)+-PLANETS(1,2)@BKWD@UC
$RENUMBER -PLANETS
$LIST -PLANETS(2,LAST,2)
$SIGNOFF
