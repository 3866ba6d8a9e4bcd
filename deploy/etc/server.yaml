# Options of covey-server. Whatever is left out has its default; `covey config` lists them all.
# Check a change with: covey config --config /etc/covey/server.yaml

#server:
#  exploration:
#    strategy: nearest
