// Values between their Rust form and their raw one.

/// Owns the memory that a raw value points at, besides what it borrows.
#[derive(Default)]
pub struct Keep {
    held: Vec<Box<dyn Any>>,
    /// The raw value has to outlive the one that it came from.
    in_scratch: bool,
}

impl Keep {
    fn slice<T: Copy + 'static>(&mut self, items: Vec<T>) -> *const T {
        if !self.in_scratch {
            let pointer = items.as_ptr();
            self.held.push(Box::new(items));
            return pointer;
        }
        let copy = host().map_or(ptr::null_mut(), |host| unsafe { (host.scratch)(mem::size_of_val(&items[..])) }) as *mut T;
        assert!(!copy.is_null(), "the host has no memory for a result");
        unsafe { ptr::copy_nonoverlapping(items.as_ptr(), copy, items.len()) };
        copy
    }

    fn bytes(&mut self, bytes: &[u8]) -> Span<u8> {
        Span { items: if self.in_scratch { self.slice(bytes.to_vec()) } else { bytes.as_ptr() }, count: bytes.len() }
    }
}

/// Writes the result of a callback or a hook.
pub unsafe fn give<T: ToRaw>(value: T, result: *mut T::Raw) {
    unsafe { result.write(value.to_raw(&mut Keep { held: Vec::new(), in_scratch: true })) }
}

pub trait ToRaw {
    type Raw: Copy + 'static;
    fn to_raw(&self, keep: &mut Keep) -> Self::Raw;
    fn to_optional(&self, keep: &mut Keep) -> *const c_void {
        let raw = self.to_raw(keep);
        keep.slice(vec![raw]).cast()
    }
}

/// Each takes what the host gave, and copies it.
pub trait FromRaw: ToRaw + Sized {
    unsafe fn from_raw(raw: Self::Raw) -> Result<Self>;
    unsafe fn from_optional(pointer: *const c_void) -> Result<Self> {
        unsafe { Self::from_raw(*pointer.cast()) }
    }
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl ToRaw for $number {
            type Raw = $number;
            fn to_raw(&self, _: &mut Keep) -> $number { *self }
        }
        impl FromRaw for $number {
            unsafe fn from_raw(raw: $number) -> Result<Self> { Ok(raw) }
        }
    )*};
}
numbers!(i8 i16 i32 i64 u8 u16 u32 u64 f32 f64);

/// For a tuple struct of one `Handle`.
macro_rules! handle {
    ($name:ident) => {
        impl ToRaw for $name {
            type Raw = Handle;
            fn to_raw(&self, _: &mut Keep) -> Handle { self.0 }
            fn to_optional(&self, _: &mut Keep) -> *const c_void { self.0 }
        }
        impl FromRaw for $name {
            unsafe fn from_raw(raw: Handle) -> Result<Self> { Ok($name(raw)) }
            unsafe fn from_optional(pointer: *const c_void) -> Result<Self> { Ok($name(pointer.cast_mut())) }
        }
    };
}
pub(crate) use handle;
handle!(Subscription);

/// For a handle, its name in the spec, and those that it extends, the nearest first.
macro_rules! extends {
    ($name:ident, $text:literal: $base:ident $(, $further:ident)*) => {
        impl std::ops::Deref for $name {
            type Target = $base;
            // Both are transparent over a `Handle`.
            fn deref(&self) -> &$base { unsafe { &*(self as *const Self).cast() } }
        }
        trestle::extends!(@casts $name, $text: $base $(, $further)*);
    };
    (@casts $name:ident, $text:literal: $($base:ident),*) => {$(
        impl std::convert::From<$name> for $base {
            fn from(handle: $name) -> Self { Self(handle.0) }
        }
        impl std::convert::TryFrom<$base> for $name {
            type Error = trestle::Error;
            fn try_from(handle: $base) -> Result<Self> {
                if trestle::is_a(handle.0, $text)? { return Ok(Self(handle.0)); }
                Err(concat!("this ", stringify!($base), " is no ", stringify!($name)).into())
            }
        }
    )*};
}
pub(crate) use extends;

/// For a tuple struct of one `u32`.
macro_rules! flags {
    ($name:ident) => {
        impl $name {
            /// Whether it has every flag of `other`.
            pub fn contains(self, other: Self) -> bool { self.0 & other.0 == other.0 }
        }
        impl std::ops::BitOr for $name {
            type Output = Self;
            fn bitor(self, other: Self) -> Self { Self(self.0 | other.0) }
        }
        impl std::ops::BitAnd for $name {
            type Output = Self;
            fn bitand(self, other: Self) -> Self { Self(self.0 & other.0) }
        }
        impl std::ops::Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self { Self(self.0 & !other.0) }
        }
        impl ToRaw for $name {
            type Raw = u32;
            fn to_raw(&self, _: &mut Keep) -> u32 { self.0 }
        }
        impl FromRaw for $name {
            unsafe fn from_raw(raw: u32) -> Result<Self> { Ok(Self(raw)) }
        }
    };
}
pub(crate) use flags;

impl ToRaw for bool {
    type Raw = u8;
    fn to_raw(&self, _: &mut Keep) -> u8 { u8::from(*self) }
}

impl FromRaw for bool {
    unsafe fn from_raw(raw: u8) -> Result<Self> { Ok(raw != 0) }
}

impl<T: ToRaw + ?Sized> ToRaw for &T {
    type Raw = T::Raw;
    fn to_raw(&self, keep: &mut Keep) -> T::Raw { (**self).to_raw(keep) }
    fn to_optional(&self, keep: &mut Keep) -> *const c_void { (**self).to_optional(keep) }
}

impl ToRaw for str {
    type Raw = Span<u8>;
    fn to_raw(&self, keep: &mut Keep) -> Span<u8> { keep.bytes(self.as_bytes()) }
}

impl ToRaw for String {
    type Raw = Span<u8>;
    fn to_raw(&self, keep: &mut Keep) -> Span<u8> { keep.bytes(self.as_bytes()) }
}

impl FromRaw for String {
    unsafe fn from_raw(raw: Span<u8>) -> Result<Self> {
        String::from_utf8(unsafe { Vec::from_raw(raw) }?).map_err(|_| "the text is not UTF-8".into())
    }
}

impl<T: ToRaw> ToRaw for [T] {
    type Raw = Span<T::Raw>;
    fn to_raw(&self, keep: &mut Keep) -> Self::Raw {
        let items = self.iter().map(|item| item.to_raw(keep)).collect();
        Span { items: keep.slice(items), count: self.len() }
    }
}

impl<T: ToRaw> ToRaw for Vec<T> {
    type Raw = Span<T::Raw>;
    fn to_raw(&self, keep: &mut Keep) -> Self::Raw { self[..].to_raw(keep) }
}

impl<T: FromRaw> FromRaw for Vec<T> {
    unsafe fn from_raw(raw: Self::Raw) -> Result<Self> {
        let items = if raw.count == 0 { &[] } else { unsafe { slice::from_raw_parts(raw.items, raw.count) } };
        items.iter().map(|&item| unsafe { T::from_raw(item) }).collect()
    }
}

impl<T: ToRaw, const N: usize> ToRaw for [T; N] {
    type Raw = Array<T::Raw, N>;
    fn to_raw(&self, keep: &mut Keep) -> Self::Raw { Array(self.each_ref().map(|item| item.to_raw(keep))) }
}

impl<T: FromRaw, const N: usize> FromRaw for [T; N] {
    unsafe fn from_raw(raw: Self::Raw) -> Result<Self> {
        let items = unsafe { Vec::<T>::from_raw(Span { items: raw.0.as_ptr(), count: N }) }?;
        items.try_into().map_err(|_| "the array has another length".into())
    }
}

impl<T: ToRaw> ToRaw for BTreeMap<String, T> {
    type Raw = MapRaw<T::Raw>;
    fn to_raw(&self, keep: &mut Keep) -> Self::Raw {
        let (keys, items): (Vec<_>, Vec<_>) = self.iter().unzip();
        MapRaw { keys: keys.to_raw(keep).items, items: items.to_raw(keep).items, count: self.len() }
    }
}

impl<T: FromRaw> FromRaw for BTreeMap<String, T> {
    unsafe fn from_raw(raw: Self::Raw) -> Result<Self> {
        let keys = unsafe { Vec::<String>::from_raw(Span { items: raw.keys, count: raw.count }) }?;
        let items = unsafe { Vec::<T>::from_raw(Span { items: raw.items, count: raw.count }) }?;
        Ok(keys.into_iter().zip(items).collect())
    }
}

impl<T: ToRaw> ToRaw for Option<T> {
    type Raw = Optional<T::Raw>;
    fn to_raw(&self, keep: &mut Keep) -> Self::Raw {
        Optional(self.as_ref().map_or(ptr::null(), |value| value.to_optional(keep)), PhantomData)
    }
}

impl<T: FromRaw> FromRaw for Option<T> {
    unsafe fn from_raw(raw: Self::Raw) -> Result<Self> {
        if raw.0.is_null() { Ok(None) } else { unsafe { T::from_optional(raw.0) }.map(Some) }
    }
}

mod kind {
    pub const NULL: i32 = 0;
    pub const BOOLEAN: i32 = 1;
    pub const INTEGER: i32 = 2;
    pub const NUMBER: i32 = 3;
    pub const STRING: i32 = 4;
    pub const BYTES: i32 = 5;
    pub const LIST: i32 = 6;
    pub const MAP: i32 = 7;
}

impl ToRaw for Data {
    type Raw = DataRaw;
    fn to_raw(&self, keep: &mut Keep) -> DataRaw {
        let null: DataRaw = unsafe { mem::zeroed() };
        match self {
            Data::Null => null,
            Data::Boolean(value) => DataRaw { kind: kind::BOOLEAN, integer: i64::from(*value), ..null },
            Data::Integer(value) => DataRaw { kind: kind::INTEGER, integer: *value, ..null },
            Data::Number(value) => DataRaw { kind: kind::NUMBER, number: *value, ..null },
            Data::String(text) => DataRaw { kind: kind::STRING, string: text.to_raw(keep), ..null },
            Data::Bytes(bytes) => DataRaw { kind: kind::BYTES, string: keep.bytes(bytes), ..null },
            Data::List(items) => DataRaw { kind: kind::LIST, items: items.to_raw(keep).items, count: items.len(), ..null },
            Data::Map(map) => {
                let (keys, items): (Vec<_>, Vec<_>) = map.iter().unzip();
                DataRaw { kind: kind::MAP, keys: keys.to_raw(keep).items, items: items.to_raw(keep).items, count: map.len(), ..null }
            }
        }
    }
}

impl FromRaw for Data {
    unsafe fn from_raw(raw: DataRaw) -> Result<Self> {
        let items = || unsafe { Vec::<Data>::from_raw(Span { items: raw.items, count: raw.count }) };
        let keys = || unsafe { Vec::<String>::from_raw(Span { items: raw.keys, count: raw.count }) };
        Ok(match raw.kind {
            kind::NULL => Data::Null,
            kind::BOOLEAN => Data::Boolean(raw.integer != 0),
            kind::INTEGER => Data::Integer(raw.integer),
            kind::NUMBER => Data::Number(raw.number),
            kind::STRING => Data::String(unsafe { String::from_raw(raw.string) }?),
            kind::BYTES => Data::Bytes(unsafe { Vec::from_raw(raw.string) }?),
            kind::LIST => Data::List(items()?),
            kind::MAP => Data::Map(keys()?.into_iter().zip(items()?).collect()),
            other => return Err(format!("data has the unknown kind {other}").into()),
        })
    }
}
