# The carbon study of notebooks/13-your-cost-model.ipynb, in NT$ for a tonne of CO2:
#   bridgecp sweep params/paper-carbon.yaml --costs params/cost_models.py:Carbon \
#       --grid params/carbon-price.yaml --out output/carbon
format: 1
grid:
  parameters.carbon_price: [0, 2000, 4000, 6000, 8000]
