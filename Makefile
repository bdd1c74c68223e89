PREFIX ?= /usr/local
PROFILE ?= release
PYTHON ?= python3
WHEEL_DIR ?= dist
export PREFIX DESTDIR

OUT := target
STAGE := $(OUT)/stage/$(PROFILE)
VENV := target/venv
UPSTREAM_OCCT := 8.0.1.2
UPSTREAM := target/occt-$(UPSTREAM_OCCT)
SOURCES := Cargo.toml Cargo.lock build.rs scripts/stage.sh $(shell find src cpp include draw packaging -type f)
CXX_FILES = $(shell find cpp include draw tests benches examples -name '*.[ch]' -o -name '*.[ch]pp')

.PHONY: build demo install uninstall freecad wheel test lint test-rust test-cpp test-python test-upstream bench
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

build: $(STAGE).done

# A file, so that `sudo make install` after `make` needs no cargo.
$(STAGE).done: $(SOURCES)
	scripts/stage.sh $(STAGE) $(PROFILE)
	@touch $@

demo:
	scripts/packages.sh build
	cargo build --locked --release
	@scripts/demo.sh "$${CARGO_TARGET_DIR:-target}/release/flexion" target/demo

install: build
	scripts/install.sh $(STAGE)

uninstall:
	scripts/install.sh --remove

freecad: build
	scripts/install-workbench.sh $(STAGE) "$(FREECAD_MOD)"

wheel: $(VENV)/done
	FLEXION_PROFILE=$(PROFILE) $(VENV)/bin/python scripts/build_wheel.py "$(WHEEL_DIR)"

test:
	scripts/packages.sh build test
	$(MAKE) PROFILE=dev test-rust $(UPSTREAM)/done
	scripts/side-by-side.sh "$(MAKE) PROFILE=dev lint test-cpp test-python" "$(MAKE) test-upstream"

test-rust lint test-cpp test-python test-upstream: export FLEXION_WERROR = 1
# With a test among its targets, cargo picks the features that `cargo test` did, and need not build the crates again.
test-cpp test-python: export FLEXION_CARGO_FLAGS = --test release

$(VENV)/done: tests/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

lint: $(VENV)/done
	cargo fmt --check
	FLEXION_CHECK_ONLY=1 cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
	@clang-format --dry-run --Werror $(CXX_FILES)
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy

# An ignored test needs the folder FLEXION_REBUILT if it has `rebuilt` in its path, and otherwise FLEXION_PARTS.
test-rust:
	cargo test --locked
	$(if $(FLEXION_PARTS),cargo test --locked --tests -- --ignored --skip rebuilt)
	$(if $(FLEXION_REBUILT),cargo test --locked --tests -- --ignored rebuilt)

SWEEPS = $(if $(FLEXION_PARTS)$(FLEXION_REBUILT),sweeps)
test-cpp: build
	cmake -S tests/cpp -B $(OUT)/cpp-tests -DFlexion_DIR="$(abspath $(STAGE))/lib/cmake/Flexion"
	cmake --build $(OUT)/cpp-tests --parallel 2 --target tests $(SWEEPS)
	scripts/side-by-side.sh $(OUT)/cpp-tests/tests $(if $(SWEEPS),$(OUT)/cpp-tests/sweeps,true)

test-python: build $(VENV)/done
	FLEXION_PROFILE=$(PROFILE) $(VENV)/bin/pytest

# The Rust and C++ tests again, on the newest OpenCASCADE as upstream builds it. Of the tests on real parts, only
# those of reading and writing them are repeated.
ON_UPSTREAM = CARGO_TARGET_DIR="$(abspath $(UPSTREAM))" OCCT_ROOT="$(abspath $(UPSTREAM))/prefix" \
  OCCT_INCLUDE_DIR= OCCT_LIB_DIR=
test-upstream: $(UPSTREAM)/done
	$(ON_UPSTREAM) cargo test --locked --test suite --test release
	$(if $(FLEXION_PARTS),$(ON_UPSTREAM) cargo test --locked --test suite -- --ignored exchange:: --skip rebuilt)
	env -u FLEXION_PARTS -u FLEXION_REBUILT $(ON_UPSTREAM) $(MAKE) PROFILE=dev OUT=$(UPSTREAM) test-cpp

# It starts from a copy of what cargo has built, so that only flexion itself is built again.
$(UPSTREAM)/done: | $(VENV)/done
	scripts/fetch-occt.sh $(UPSTREAM)/prefix $(UPSTREAM_OCCT) $(VENV)/bin/python
	built="$${CARGO_TARGET_DIR:-target}/debug"; [ ! -d "$$built" ] || cp -a "$$built" $(UPSTREAM)
	@touch $@

# With the benchmark among its targets, cargo picks the features that `cargo bench` will, and builds the crate once.
bench: export FLEXION_CARGO_FLAGS = --bench models
bench:
	scripts/packages.sh build bench
	$(MAKE) build
	cmake -S benches -B target/bench -DFlexion_DIR="$(abspath $(STAGE))/lib/cmake/Flexion"
	cmake --build target/bench --parallel 2
	FLEXION_PEERS="$(abspath target/bench/peers)" cargo bench --locked --bench models -- $(ONLY) target/bench/times.svg
	$(if $(FLEXION_PARTS),target/bench/commands $(STAGE)/bin/flexion "$(FLEXION_PARTS)")
	$(if $(FLEXION_PARTS),target/bench/parts "$(FLEXION_PARTS)")
	$(if $(FLEXION_PARTS),target/bench/edits "$(FLEXION_PARTS)")
	benches/panel.sh $(STAGE)
