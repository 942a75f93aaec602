{{ water_on_lines(is_road='false') }}
