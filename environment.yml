# conda env create --file environment.yml
name: bridgecp
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - distributed>=2025.1
  - filelock>=3.15.4
  - highspy>=1.11
  - hypothesis>=6.120
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - markupsafe>=2.1
  - matplotlib>=3.9
  - mypy>=1.13
  - nbformat>=5.10
  - nbval>=0.11
  - numba>=0.61,<0.69
  - numpy>=2.0
  - openpyxl>=3.1,<3.2
  - packaging>=24.0
  - pandas>=2.2.2
  - papermill>=2.6
  - platformdirs>=4.2
  - pydantic>=2.9
  - pytest-xdist>=3.6.1
  - pytest>=8.3
  - pyyaml>=6.0
  - ruff>=0.8
  - scipy>=1.15
  - seaborn>=0.13.2
  - tqdm>=4.66
  - pip
  - pip:
      # conda-forge has lacked builds of these two for some systems.
      - import-linter>=2.6
      - python-constraint2>=2.4,<2.10,!=2.6.0
      - --editable .
