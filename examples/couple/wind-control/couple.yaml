# A water tower in a gale, with an actuator that keeps its acceleration within 1.5 m/s².
#
#   onplan couple run examples/couple/wind-control -o controlled
#   onplan couple run examples/couple/wind-control -o uncontrolled --set control.enabled=false
format: 1
tick: 0.01
duration: 60
