val total = Shape.area (Shape.Circle 1.0)
