// What every generated Beef API shares: the host, and the types of the C ABI in trestle.h.
using System;

namespace Trestle;

/// UTF-8 with a length. One from the host is valid until the function that the host called returns.
[CRepr]
public struct TrestleString
{
	public char8* data;
	public int length;

	public static implicit operator TrestleString(StringView view) => .() { data = view.Ptr, length = view.Length };
	public static implicit operator StringView(TrestleString text) => .(text.data, text.length);
}

/// A list, or bytes. It owns nothing.
[CRepr]
public struct TrestleList<T>
{
	public T* items;
	public int count;

	public static implicit operator TrestleList<T>(Span<T> span) => .() { items = span.Ptr, count = span.Length };
	public static implicit operator Span<T>(TrestleList<T> list) => .(list.items, list.count);
}

/// A fixed array, which C passes inside a struct.
[CRepr]
public struct TrestleArray<T, N> where N : const int
{
	public T[N] items;
}

/// A key for each item. It owns nothing.
[CRepr]
public struct TrestleMap<T>
{
	public TrestleString* keys;
	public T* items;
	public int count;
}

public enum TrestleKind : int32
{
	Null,
	Boolean,
	Integer,
	Number,
	String,
	Bytes,
	List,
	Map
}

/// The IDL's `data`. Its default is null.
[CRepr]
public struct TrestleData
{
	public TrestleKind kind;
	public int64 integer;
	public double number;
	public TrestleString text;
	public TrestleData* items;
	public TrestleString* keys;
	public int count;
}

/// Runs exactly once, when a callback can no longer be called.
public function void TrestleRelease(void* user);

/// The start of trestle_host.
[CRepr]
public struct TrestleHost
{
	public uint32 abiVersion;
	public function void**(char8* name, uint32 version, char8** layout) getInterface;
	public function void**(char8* name, int count) getCallTable;
	public function char8*() lastError;
	public function int32(char8* message) fail;
	public function void*(int size) scratch;
	public function void(Subscription subscription) cancel;
	public function bool(Subscription subscription) isActive;

	public static TrestleHost* current;

	/// Why the last call gave .Err.
	public static StringView LastError => .(current.lastError());

	/// Whether the handle is of the type with this name in its spec, or of one that extends it.
	public static bool IsA(int handle, char8* type)
	{
		void** table = current.getInterface("trestle.lineage", 1, null);
		if (table == null)
			return false;
		function bool(int handle, char8* type) isA = (.)table[0];
		return isA(handle, type);
	}
}

/// A once or kept callback that the host holds.
public struct Subscription : int
{
	public bool Active => TrestleHost.current.isActive(this);

	public void Cancel()
	{
		TrestleHost.current.cancel(this);
	}
}
