# Options of covey-agent. Whatever is left out has its default; `covey config` lists them all.
# Check a change with: covey config --config /etc/covey/agent.yaml

#agent:
#  mapping:
#    keyframe_distance_m: 0.5
