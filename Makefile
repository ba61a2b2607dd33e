# Every target installs what it needs. The package itself goes into out/library.
export R_LIBS := $(CURDIR)/out/library$(if $(R_LIBS),:$(R_LIBS))
MAVEN := cd java && mvn --batch-mode --no-transfer-progress

.PHONY: demo test test-all lint-java-then-test lint lint-java lint-r test-java test-r
.PHONY: references bench validate dist check docs site format install clean

demo: install
	Rscript tools/demo.R

# lintr uses one core, so it runs beside all the rest.
test: install setup-test
	$(MAKE) --jobs=2 lint-r lint-java-then-test

test-all:
	SPATLATENT_LONG_TESTS=true $(MAKE) test

# The package is installed already, and lintr may be reading it.
lint-java-then-test: lint-java
	$(MAKE) test-java
	$(MAKE) --assume-old=install --assume-old=setup-test test-r

lint: install setup-test
	$(MAKE) --jobs=2 lint-java lint-r

lint-java:
	$(MAVEN) --quiet -Plint spotless:check checkstyle:check compile

lint-r:
	Rscript tools/lint.R

test-java: setup-core
	$(MAVEN) test

test-r: install setup-test
	cd tests && NOT_CRAN=true TESTTHAT_PARALLEL=true Rscript testthat.R

# Runs the independent samplers whose stored results are missing, which takes minutes and needs JAGS and Stan.
references: install setup-test setup-bench
	cd tests && NOT_CRAN=true SPATLATENT_MAKE_REFERENCES=true Rscript -e \
	  'testthat::test_check("spatlatent", filter = "(counts|factor|mixture|published)-posterior|survey-likelihood")'

bench: install setup-bench
	Rscript tools/bench/run.R $(BENCH)

validate: install setup-bench
	Rscript tools/validate/run.R $(STUDY)

dist: install setup-docs
	sh tools/dist.sh

check: dist setup-test setup-bench
	cd out && R CMD check --as-cran --no-manual spatlatent_*.tar.gz

docs: install setup-docs
	Rscript -e 'roxygen2::roxygenise()'
	Rscript tools/readme-map.R

site: install setup-docs setup-site
	Rscript tools/site.R

format: setup-core
	$(MAVEN) --quiet -Plint spotless:apply

install: setup-core
	mkdir -p out/library
	R CMD INSTALL --library=out/library .

setup-%:
	sh tools/setup.sh $*

clean:
	rm -rf out inst/java java/target
