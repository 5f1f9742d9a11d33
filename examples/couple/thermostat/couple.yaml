# A room, and a heater that is a program of its own, written with LCM's Python package alone.
#
#   pip install lcm
#   lcm-gen --python --ppath examples/couple/thermostat examples/couple/thermostat/messages.lcm
#   onplan couple run examples/couple/thermostat -o warm --transport lcm
format: 1
tick: 30
duration: 21600
