//! The numbers, strings and lists that the rest of a compiled file is made of.

use alloc::string::String;

/// What is still to be read. Each method gives `None` where the bytes run out.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn number(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(*self.0.split_off(..4)?.first_chunk()?))
    }

    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.0.split_off(..length)
    }

    pub fn name(&mut self) -> Option<String> {
        String::from_utf8(self.bytes()?.into()).ok()
    }

    /// Every item takes up bytes, so a false count runs out of them before it runs out of memory.
    pub fn list<T, C: FromIterator<T>>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<C> {
        (0..self.number()?).map(|_| item(self)).collect()
    }
}

/// What has been written.
#[cfg(feature = "compiler")]
pub struct Writer(pub alloc::vec::Vec<u8>);

#[cfg(feature = "compiler")]
impl Writer {
    pub fn number(&mut self, number: u32) -> &mut Self {
        self.0.extend(number.to_le_bytes());
        self
    }

    pub fn bytes(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.number(bytes.as_ref().len() as u32).0.extend(bytes.as_ref());
        self
    }

    pub fn list<I: ExactSizeIterator>(
        &mut self,
        items: I,
        write: impl Fn(&mut Self, I::Item) -> &mut Self,
    ) -> &mut Self {
        self.number(items.len() as u32);
        items.fold(self, write)
    }
}
