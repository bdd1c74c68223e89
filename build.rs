//! Finds OpenCASCADE, and builds the C++ half of the bridge against it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libflexion.so.1");
    }
    #[cfg(feature = "occt")]
    if let Err(message) = occt::build() {
        message.lines().for_each(|line| println!("cargo::error={line}"));
    }
}

#[cfg(feature = "occt")]
mod occt {
    use std::env;
    use std::path::{Path, PathBuf};

    const OLDEST: (u32, u32) = (7, 6);
    const SOURCES: [&str; 6] = ["annotations", "guard", "instance", "mesh", "readers", "topology"];
    const TOOLKITS: [&str; 13] = [
        "TKXCAF",
        "TKLCAF",
        "TKCDF",
        "TKXSBase",
        "TKMesh",
        "TKShHealing",
        "TKTopAlgo",
        "TKGeomAlgo",
        "TKBRep",
        "TKGeomBase",
        "TKG3d",
        "TKMath",
        "TKernel",
    ];
    const EXCHANGE_BEFORE_7_8: &[&str] = &["TKXDESTEP", "TKSTEP", "TKSTEPAttr", "TKSTEPBase", "TKIGES"];
    const EXCHANGE_FROM_7_8: &[&str] = &["TKDESTEP", "TKDEIGES"];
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
        found.cloned().ok_or_else(|| format!("OpenCASCADE's {} is in none of {places:?}.\n{ADVICE}", files[0]))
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

    pub fn build() -> Result<(), String> {
        let include =
            find("OCCT_INCLUDE_DIR", &["include/opencascade", "include", "inc"], &["Standard_Version.hxx".into()])?;
        let version = version(&include).filter(|&version| version >= OLDEST).ok_or_else(|| {
            format!("The OpenCASCADE in {} is older than {}.{}.\n{ADVICE}", include.display(), OLDEST.0, OLDEST.1)
        })?;
        let exchange = if version >= (7, 8) { EXCHANGE_FROM_7_8 } else { EXCHANGE_BEFORE_7_8 };
        let multiarch = format!("lib/{}-linux-gnu", env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default());
        let files = ["so", "dylib"].map(|extension| format!("lib{}.{extension}", exchange[0]));
        let libraries = find("OCCT_LIB_DIR", &[&multiarch, "lib64", "lib"], &files)?;

        let mut build: cc::Build = cxx_build::bridge("src/occt/bridge.rs");
        build.files(SOURCES.map(|name| format!("cpp/{name}.cpp"))).std("c++17").flag("-isystem").flag(&include);
        build.define("OCC_CONVERT_SIGNALS", None).flag_if_supported("-Wno-deprecated-declarations");
        build.warnings_into_errors(setting("FLEXION_WERROR").is_some());
        build
            .try_compile("flexion_bridge")
            .map_err(|error| format!("The bridge did not compile: {error}\n{ADVICE}"))?;

        println!("cargo::rerun-if-changed=cpp");
        println!("cargo::rerun-if-changed=src/occt/bridge.rs");
        println!("cargo::rustc-link-search=native={}", libraries.display());
        let toolkits = [exchange, &TOOLKITS].concat();
        toolkits.iter().for_each(|toolkit| println!("cargo::rustc-link-lib=dylib={toolkit}"));
        if !libraries.starts_with("/usr/lib") {
            println!("cargo::rustc-link-arg=-Wl,-rpath,{}", libraries.display());
        }
        // `make install` reads this to describe the same OpenCASCADE to CMake and pkg-config.
        let summary = format!(
            "OCCT_INCLUDE_DIR='{}'\nOCCT_LIB_DIR='{}'\nOCCT_TOOLKITS='{}'\n",
            include.display(),
            libraries.display(),
            toolkits.join(" ")
        );
        let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
        std::fs::write(out.join("occt.env"), summary).map_err(|error| error.to_string())
    }
}
