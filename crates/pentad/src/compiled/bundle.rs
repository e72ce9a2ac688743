//! The script that a compiled file carries: all that is needed to compile it again, with no file system.

use super::fields::Reader;
use alloc::{collections::BTreeMap, string::String, sync::Arc, vec::Vec};
use pentad_vm::Source;

/// A script and what it includes.
#[derive(Debug, Default)]
#[cfg_attr(not(feature = "compiler"), expect(dead_code))]
pub struct Bundle {
    /// The script first. It has a name only if it includes something.
    pub files: Vec<Arc<Source>>,
    /// For the name of a file and a name that it includes, the index of the file that was found.
    pub links: BTreeMap<(String, Vec<u8>), u32>,
    /// The text of each placeholder in an include's name.
    pub settled: BTreeMap<Vec<u8>, Vec<u8>>,
}

impl Bundle {
    /// A script without a name gets `name`.
    pub fn read(reader: &mut Reader<'_>, name: &str) -> Option<Self> {
        let mut files: Vec<_> = reader.list(|it| Some(Source { name: it.name()?, text: it.bytes()?.into() }))?;
        if files.first()?.name.is_empty() {
            files[0].name = name.into();
        }
        let is_file = |index: &u32| (*index as usize) < files.len();
        let links = reader.list(|it| Some(((it.name()?, it.bytes()?.into()), it.number().filter(is_file)?)))?;
        let settled = reader.list(|it| Some((it.bytes()?.into(), it.bytes()?.into())))?;
        Some(Self { files: files.into_iter().map(Arc::new).collect(), links, settled })
    }
}

#[cfg(feature = "compiler")]
impl Bundle {
    pub fn write(&self, writer: &mut super::fields::Writer) {
        writer
            .list(self.files.iter(), |it, file| it.bytes(&file.name).bytes(&file.text))
            .list(self.links.iter(), |it, ((from, name), &file)| it.bytes(from).bytes(name).number(file))
            .list(self.settled.iter(), |it, (variable, text)| it.bytes(variable).bytes(text));
    }

    /// The file that `name` meant inside the file called `from`.
    pub fn include(&self, name: &[u8], from: &str) -> pentad_vm::Result<Arc<Source>> {
        let file = self.links.get(&(from.into(), name.into())).and_then(|&index| self.files.get(index as usize));
        file.cloned().ok_or_else(|| {
            pentad_vm::Fault::about(pentad_vm::ErrorKind::Include, "the compiled file lacks the include", name)
                .with_help("it could not be read when the template was compiled")
        })
    }
}
