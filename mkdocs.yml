site_name: eprime
site_description: A compiler for the constraint modelling language Essence Prime

theme:
  name: mkdocs
  highlightjs: false  # Pygments knows Essence Prime, and needs no script from elsewhere.
  navigation_depth: 3
plugins: [search]
hooks: [.ci/site_hooks.py]
markdown_extensions:
  - codehilite: {guess_lang: false, noclasses: true}
  - toc: {permalink: "#"}

# Under --strict, each of these fails the build.
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guide:
      - guide/tutorial.md
      - guide/data.md
      - guide/solving.md
      - guide/solvers.md
      - guide/debugging.md
      - guide/python-api.md
      - guide/batch.md
      - guide/editors.md
  - Reference:
      - reference/language.md
      - reference/command-line.md
      - reference/differences.md
      - reference/reformulations.md
      - reference/backends.md
      - reference/sat.md
      - reference/smt.md
      - reference/mip.md
      - reference/ir.md
      - reference/ops-and-passes.md
      - reference/performance.md
      - upgrading.md
  - Extending:
      - extending/index.md
      - extending/writing-a-pass.md
      - extending/kinds-of-pass.md
      - extending/validation.md
      - extending/a-study.md
      - extending/writing-an-encoding.md
      - extending/adding-a-global.md
      - extending/adding-a-neighbourhood.md
      - extending/writing-a-backend.md
  - Internals:
      - internals/architecture.md
      - internals/rules.md
      - internals/filtering.md
      - internals/search.md
      - internals/local-search.md
      - internals/portfolio.md
