# How long the fans need to clear the air of a building's rooms, starting from what a robot measured.
# The files in `sample` are simulated. For your own:
#
#   onplan plan building.ifc -o plan
#   onplan mission examples/missions/readings.yaml -o round
#   onplan couple run examples/couple/room-air -o air \
#     --set site.plan=plan/plan.json --set site.readings=round/readings.csv --set site.sensor=co2
format: 1
tick: 10
duration: 7200
