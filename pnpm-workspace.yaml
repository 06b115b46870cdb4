packages:
  - packages/*

# The examples, benchmarks and scripts import the packages from the root. They cannot be its dependencies: npm reads the
# root manifest when it installs from git, and does not know `workspace:`.
publicHoistPattern:
  - handlerton
  - "@handlerton/*"
confirmModulesPurge: false
