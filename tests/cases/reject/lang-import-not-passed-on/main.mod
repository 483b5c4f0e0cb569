import Middle
do Middle.List.length []
