name: optlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipywidgets>=8.1.2
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numpy>=2.0
  - python-docx>=1.1
  - scipy>=1.13
  - hypothesis>=6.100
  - nbval>=0.11
  - pytest>=8.2
  - sympy>=1.13
  - pip
  - pip:
      - playwright>=1.45
      - -e .
