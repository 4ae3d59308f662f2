//! Trestle's ABI for Rust: what every plugin shares, whichever APIs it calls. It needs Rust 1.82 and edition 2021, or later.
//!
//! Call the host only from inside a hook or a callback, and only on that thread.
#![allow(dead_code, unsafe_code, unused_imports, unused_macros)]

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_void};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::{fmt, mem, ptr, slice};

/// Why a call failed. Make one with `"why".into()`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub String);

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Error(message.to_owned())
    }
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Error(message)
    }
}

/// The IDL's `data`. The host gives every whole number up to 2^53 as an `Integer`.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Data {
    #[default]
    Null,
    Boolean(bool),
    Integer(i64),
    Number(f64),
    String(String),
    Bytes(Vec<u8>),
    List(Vec<Data>),
    Map(BTreeMap<String, Data>),
}

/// A `once` or `kept` callback. Dropping this ends it, and drops its closure.
#[must_use = "dropping a Subscription ends its callback: keep it, or call detach"]
#[derive(Debug, PartialEq, Eq)]
pub struct Subscription(Handle);

impl Subscription {
    /// Whether the callback can still fire.
    pub fn is_active(&self) -> bool {
        host().is_ok_and(|host| unsafe { (host.is_active)(self.0) } != 0)
    }

    pub fn cancel(self) {}

    /// Leaves the callback to end with the plugin.
    pub fn detach(self) {
        mem::forget(self)
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        if let Ok(host) = host() {
            unsafe { (host.cancel)(self.0) }
        }
    }
}

/// A plugin's state and its hooks. Name it with `trestle::export!`. An error or a panic in a hook ends the game.
pub trait Plugin: Sized + 'static {
    fn init() -> Result<Self>;
    fn pre_update(&mut self) -> Result<()> { Ok(()) }
    fn post_update(&mut self) -> Result<()> { Ok(()) }
    fn pre_draw(&mut self) -> Result<()> { Ok(()) }
    fn post_draw(&mut self) -> Result<()> { Ok(()) }
    /// The value is dropped after this.
    fn shutdown(&mut self) -> Result<()> { Ok(()) }
    /// What the next build's `restore` gets, after its `init`.
    fn save(&self) -> Result<Data> { Ok(Data::Null) }
    fn restore(&mut self, _state: Data) -> Result<()> { Ok(()) }
}

/// Exports the hooks of a type that implements `Plugin`: `trestle::export!(Game);`.
macro_rules! export {
    ($plugin:ty) => {
        #[allow(unsafe_code)]
        const _: () = {
            use trestle::{DataRaw, Host, Plugin, Status};
            static PLUGIN: trestle::Exported<$plugin> = trestle::Exported::new();
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_init(host: *const Host) -> Status { unsafe { PLUGIN.init(host) } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_pre_update(_: *const Host) -> Status { unsafe { PLUGIN.run(Plugin::pre_update) } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_post_update(_: *const Host) -> Status { unsafe { PLUGIN.run(Plugin::post_update) } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_pre_draw(_: *const Host) -> Status { unsafe { PLUGIN.run(Plugin::pre_draw) } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_post_draw(_: *const Host) -> Status { unsafe { PLUGIN.run(Plugin::post_draw) } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_shutdown(_: *const Host) -> Status { unsafe { PLUGIN.shutdown() } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_save(_: *const Host, state: *mut DataRaw) -> Status { unsafe { PLUGIN.save(state) } }
            #[unsafe(no_mangle)]
            unsafe extern "C" fn trestle_on_restore(_: *const Host, state: DataRaw) -> Status { unsafe { PLUGIN.restore(state) } }
        };
    };
}
pub(crate) use export;

// The raw ABI. trestle.h, from `trestle gen --target c`, documents it.

pub type Status = i32;
pub const FAILED: Status = 0;
pub const OK: Status = 1;

pub type Handle = *mut c_void;
pub type Release = Option<unsafe extern "C" fn(user: *mut c_void)>;
pub type Function = unsafe extern "C" fn();

/// A string, bytes or a list.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Span<T> {
    pub items: *const T,
    pub count: usize,
}

/// A fixed array, which C passes inside a struct.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Array<T, const N: usize>(pub [T; N]);

#[repr(C)]
#[derive(Clone, Copy)]
pub struct MapRaw<T> {
    pub keys: *const Span<u8>,
    pub items: *const T,
    pub count: usize,
}

/// Null if absent. Otherwise it points at a `T`, or, for a handle, is that handle.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Optional<T>(pub *const c_void, pub PhantomData<T>);

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DataRaw {
    pub kind: i32,
    pub integer: i64,
    pub number: f64,
    pub string: Span<u8>,
    pub items: *const DataRaw,
    pub keys: *const Span<u8>,
    pub count: usize,
}

#[repr(C)]
pub struct Host {
    pub abi_version: u32,
    pub get_interface: unsafe extern "C" fn(name: *const c_char, version: u32, layout: *const *const c_char) -> *const c_void,
    pub get_call_table: unsafe extern "C" fn(name: *const c_char, count: usize) -> *const Function,
    pub last_error: unsafe extern "C" fn() -> *const c_char,
    pub fail: unsafe extern "C" fn(message: *const c_char) -> Status,
    pub scratch: unsafe extern "C" fn(size: usize) -> *mut c_void,
    pub cancel: unsafe extern "C" fn(subscription: Handle),
    pub is_active: unsafe extern "C" fn(subscription: Handle) -> u8,
    pub provide: unsafe extern "C" fn(spec: *const *const c_char, slots: *const Function, count: usize, handles: *const c_void) -> Status,
    pub keep_handle: unsafe extern "C" fn(object: *mut c_void),
    pub end_handle: unsafe extern "C" fn(object: *mut c_void),
}

static HOST: AtomicPtr<Host> = AtomicPtr::new(ptr::null_mut());

pub fn host() -> Result<&'static Host> {
    unsafe { HOST.load(Relaxed).as_ref() }.ok_or_else(|| "the plugin is not running".into())
}

// What the generated wrappers are made of.

fn last_error() -> Error {
    match host().map(|host| unsafe { (host.last_error)() }) {
        Ok(text) if !text.is_null() => Error(unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()),
        _ => "the host was called from outside a hook or a callback".into(),
    }
}

pub fn check(status: Status) -> Result<()> {
    if status == OK { Ok(()) } else { Err(last_error()) }
}

/// `T` must be the table that `layout` describes.
pub unsafe fn table<T>(cache: &AtomicPtr<T>, name: &CStr, version: u32, layout: &[&CStr]) -> Result<&'static T> {
    if cache.load(Relaxed).is_null() {
        let layout: Vec<_> = layout.iter().map(|entry| entry.as_ptr()).chain([ptr::null()]).collect();
        cache.store(unsafe { (host()?.get_interface)(name.as_ptr(), version, layout.as_ptr()) } as *mut T, Relaxed);
    }
    unsafe { cache.load(Relaxed).as_ref() }.ok_or_else(last_error)
}

/// Whether the handle is of the type with this name, or of one that extends it.
pub fn is_a(handle: Handle, name: &CStr) -> Result<bool> {
    type IsA = unsafe extern "C" fn(handle: Handle, name: *const c_char) -> u8;
    static LINEAGE: AtomicPtr<IsA> = AtomicPtr::new(ptr::null_mut());
    Ok(unsafe { table(&LINEAGE, c"trestle.lineage", 1, &[])?(handle, name.as_ptr()) } != 0)
}

/// A panic must not unwind into the host.
fn guarded(work: impl FnOnce() -> Result<()>) -> Status {
    let message = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => return OK,
        Ok(Err(error)) => error.0,
        Err(panic) => {
            let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
            format!("it panicked: {}", text.unwrap_or("with no message"))
        }
    };
    let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
    host().map_or(FAILED, |host| unsafe { (host.fail)(message.as_ptr()) })
}

/// The user pointer and the release hook for a closure.
pub fn lend<F>(closure: Option<F>) -> (*mut c_void, Release) {
    unsafe extern "C" fn release<F>(user: *mut c_void) {
        guarded(|| Ok(drop(unsafe { Rc::from_raw(user as *const RefCell<Option<F>>) })));
    }
    (Rc::into_raw(Rc::new(RefCell::new(closure))) as *mut c_void, Some(release::<F>))
}

/// `user` must come from `lend::<F>`. The closure outlives this call even if it cancels itself.
pub unsafe fn fire<F>(user: *mut c_void, call: impl FnOnce(&mut Option<F>) -> Option<Result<()>>) -> Status {
    guarded(|| {
        let held = unsafe {
            Rc::increment_strong_count(user as *const RefCell<Option<F>>);
            Rc::from_raw(user as *const RefCell<Option<F>>)
        };
        let mut closure = held.try_borrow_mut().map_err(|_| "a closure cannot be called while it is running")?;
        call(&mut closure).unwrap_or_else(|| Err("the closure has been used up".into()))
    })
}

/// The one value of a plugin's type. Only the host's thread may call its methods.
pub struct Exported<P>(RefCell<Option<P>>);

unsafe impl<P> Sync for Exported<P> {}

impl<P: Plugin> Exported<P> {
    pub const fn new() -> Self {
        Exported(RefCell::new(None))
    }

    pub unsafe fn init(&self, host: *const Host) -> Status {
        HOST.store(host.cast_mut(), Relaxed);
        guarded(|| Ok(drop(self.0.replace(Some(P::init()?)))))
    }

    pub unsafe fn run(&self, hook: impl FnOnce(&mut P) -> Result<()>) -> Status {
        guarded(|| self.0.borrow_mut().as_mut().map_or(Ok(()), hook))
    }

    pub unsafe fn save(&self, state: *mut DataRaw) -> Status {
        unsafe { self.run(|plugin| Ok(give(plugin.save()?, state))) }
    }

    pub unsafe fn restore(&self, state: DataRaw) -> Status {
        unsafe { self.run(|plugin| plugin.restore(Data::from_raw(state)?)) }
    }

    pub unsafe fn shutdown(&self) -> Status {
        let status = guarded(|| self.0.take().map_or(Ok(()), |mut plugin| plugin.shutdown()));
        HOST.store(ptr::null_mut(), Relaxed);
        status
    }
}
