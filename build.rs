//! Finds OpenCASCADE, and builds the C++ half of the bridge against it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if is_linux() {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libflexion.so.1");
    }
    #[cfg(feature = "occt")]
    if let Err(message) = occt::build() {
        message.lines().for_each(|line| println!("cargo::error={line}"));
    }
}

fn is_linux() -> bool {
    std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux")
}

#[cfg(feature = "occt")]
mod occt {
    use std::env;
    use std::path::{Path, PathBuf};

    const OLDEST: (u32, u32) = (7, 6);
    /// The toolkits that the C++ headers use too, so that a host links them as well.
    const MODELLING: &str = "TKOffset TKFillet TKBool TKBO TKPrim TKShHealing TKTopAlgo TKGeomAlgo TKBRep TKGeomBase \
        TKG3d TKG2d TKMath TKernel";
    const OTHERS: &str = "TKXCAF TKCAF TKLCAF TKCDF TKXSBase TKMesh TKFeat";
    const EXCHANGE_BEFORE_7_8: &str = "TKXDESTEP TKXDEIGES TKSTEP TKSTEPAttr TKSTEPBase TKIGES";
    const EXCHANGE_FROM_7_8: &str = "TKDESTEP TKDEIGES";
    const ADVICE: &str = "On Debian or Ubuntu: sudo apt-get install g++ libocct-data-exchange-dev libtbb-dev\n\
        For an install elsewhere, set OCCT_ROOT to its prefix, or OCCT_INCLUDE_DIR and OCCT_LIB_DIR.\n\
        To build without OpenCASCADE, pass --no-default-features.";

    fn setting(name: &str) -> Option<PathBuf> {
        println!("cargo::rerun-if-env-changed={name}");
        env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
    }

    /// The folder that `variable` names, or else the first of `folders` under a prefix, if it holds one of `files`.
    fn find(variable: &str, folders: &[&str], files: &[String]) -> Result<PathBuf, String> {
        let usual = || ["/usr", "/usr/local", "/opt/homebrew"].map(PathBuf::from).to_vec();
        let prefixes = setting("OCCT_ROOT").map_or_else(usual, |root| vec![root]);
        let under = || prefixes.iter().flat_map(|prefix| folders.iter().map(|folder| prefix.join(folder))).collect();
        let places: Vec<PathBuf> = setting(variable).map_or_else(under, |folder| vec![folder]);
        let found = places.iter().find(|place| files.iter().any(|file| place.join(file).exists()));
        found
            .and_then(|place| std::path::absolute(place).ok())
            .ok_or_else(|| format!("OpenCASCADE's {} is in none of {places:?}.\n{ADVICE}", files[0]))
    }

    fn version(include: &Path) -> Option<(u32, u32)> {
        let path = include.join("Standard_Version.hxx");
        println!("cargo::rerun-if-changed={}", path.display());
        let header = String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned();
        let defined = |name: &str| {
            let words = header.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
            words.filter(|words| words.starts_with(&["#define", name])).find_map(|words| words.get(2)?.parse().ok())
        };
        defined("OCC_VERSION_MAJOR").zip(defined("OCC_VERSION_MINOR"))
    }

    /// The files in and below `folder` whose names end with `ending`, in a fixed order.
    fn sources(folder: &Path, ending: &str) -> Result<Vec<PathBuf>, String> {
        let unreadable = |error| format!("{}: {error}", folder.display());
        let mut found = Vec::new();
        for entry in folder.read_dir().map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            if path.is_dir() {
                found.extend(sources(&path, ending)?);
            } else if path.to_string_lossy().ends_with(ending) {
                found.push(path);
            }
        }
        found.sort();
        Ok(found)
    }

    /// The linker flag by which a program finds toolkits that are outside the loader's own folders.
    fn run_path(libraries: &Path) -> Option<String> {
        // Upstream's toolkits have no run path to find each other by. They inherit an RPATH, but not a RUNPATH.
        let as_rpath = if super::is_linux() { ",--disable-new-dtags" } else { "" };
        let is_standard = libraries.starts_with("/usr/lib") || libraries.starts_with("/usr/lib64");
        (!is_standard).then(|| format!("-Wl,-rpath,{}{as_rpath}", libraries.display()))
    }

    pub fn build() -> Result<(), String> {
        let include =
            find("OCCT_INCLUDE_DIR", &["include/opencascade", "include", "inc"], &["Standard_Version.hxx".into()])?;
        let version = version(&include).filter(|&version| version >= OLDEST).ok_or_else(|| {
            format!("The OpenCASCADE in {} is older than {}.{}.\n{ADVICE}", include.display(), OLDEST.0, OLDEST.1)
        })?;
        let exchange = if version >= (7, 8) { EXCHANGE_FROM_7_8 } else { EXCHANGE_BEFORE_7_8 };
        let toolkits: Vec<&str> = [exchange, OTHERS, MODELLING].into_iter().flat_map(str::split_whitespace).collect();
        let multiarch = format!("lib/{}-linux-gnu", env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default());
        let files = ["so", "dylib"].map(|extension| format!("lib{}.{extension}", toolkits[0]));
        let libraries = find("OCCT_LIB_DIR", &[&multiarch, "lib64", "lib"], &files)?;

        let bridges = sources(Path::new("src/occt"), "/bridge.rs")?;
        let mut build: cc::Build = cxx_build::bridges(&bridges);
        build.files(sources(Path::new("cpp"), ".cpp")?).std("c++17").flag("-isystem").flag(&include);
        build.define("OCC_CONVERT_SIGNALS", None).flag_if_supported("-Wno-deprecated-declarations");
        build.warnings_into_errors(setting("FLEXION_WERROR").is_some());
        // Clippy links nothing, and cargo does not tell a build script so.
        if setting("FLEXION_CHECK_ONLY").is_none() {
            let compiled = build.try_compile("flexion_bridge");
            compiled.map_err(|error| format!("The bridge did not compile: {error}\n{ADVICE}"))?;
        }

        println!("cargo::rerun-if-changed=cpp");
        bridges.iter().for_each(|bridge| println!("cargo::rerun-if-changed={}", bridge.display()));
        println!("cargo::rustc-link-search=native={}", libraries.display());
        toolkits.iter().for_each(|toolkit| println!("cargo::rustc-link-lib=dylib={toolkit}"));
        let run_path = run_path(&libraries);
        run_path.iter().for_each(|flag| println!("cargo::rustc-link-arg={flag}"));
        // `make install` reads this to describe the same OpenCASCADE to CMake and pkg-config.
        let summary = format!(
            "OCCT_INCLUDE_DIR='{}'\nOCCT_LIB_DIR='{}'\nOCCT_TOOLKITS='{}'\nOCCT_MODELLING='{MODELLING}'\n\
            OCCT_RUN_PATH='{}'\n",
            include.display(),
            libraries.display(),
            toolkits.join(" "),
            run_path.unwrap_or_default()
        );
        let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
        std::fs::write(out.join("occt.env"), summary).map_err(|error| error.to_string())
    }
}
