"""Map formats, and tables of points, to `Disks` and `Shapes`."""
