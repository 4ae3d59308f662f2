// What every generated C# API shares: the host, handles, and conversion to and from the C ABI of trestle.h.
using System;
using System.Collections;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text;

namespace Trestle
{
    /// <summary>A call that the host refused or that failed. The message is the host's last error.</summary>
    public sealed class TrestleException : Exception
    {
        public TrestleException(string message) : base(message) { }
    }

    /// <summary>Call the host only from inside a function that it called, and only on that thread.</summary>
    public static class Host
    {
        /// <summary>Takes the <c>const trestle_host *</c> that <c>trestle_on_init</c> got. Call it first.</summary>
        public static void Attach(IntPtr host)
        {
            Abi.Attach(host);
        }
    }

    /// <summary>An object of the host's. Using one that has ended throws a TrestleException.</summary>
    public abstract class Handle
    {
        internal readonly IntPtr pointer;

        internal Handle(IntPtr pointer) { this.pointer = pointer; }

        public override bool Equals(object other) { return this == other as Handle; }
        public override int GetHashCode() { return pointer.GetHashCode(); }
        public static bool operator ==(Handle a, Handle b) { return Abi.PointerOf(a) == Abi.PointerOf(b); }
        public static bool operator !=(Handle a, Handle b) { return !(a == b); }
    }

    /// <summary>A once or kept callback that the host holds. Disposing it cancels the callback.</summary>
    public sealed class Subscription : Handle, IDisposable
    {
        internal Subscription(IntPtr pointer) : base(pointer) { }

        /// <summary>Whether the callback can still fire.</summary>
        public bool Active { get { return Abi.Functions.IsActive(pointer) != 0; } }

        /// <summary>Ends the callback. Does nothing if it has ended already.</summary>
        public void Cancel() { Abi.Functions.Cancel(pointer); }

        public void Dispose() { Cancel(); }
    }

    /// <summary>A string, bytes or a list, as C has them.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct AbiSpan
    {
        public IntPtr Items;
        public IntPtr Count;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct AbiMap
    {
        public IntPtr Keys;
        public IntPtr Items;
        public IntPtr Count;
    }

    internal enum AbiKind { Null, Boolean, Integer, Number, String, Bytes, List, Map }

    [StructLayout(LayoutKind.Sequential)]
    internal struct AbiData
    {
        public int Kind;
        public long Integer;
        public double Number;
        public AbiSpan String;
        public IntPtr Items;
        public IntPtr Keys;
        public IntPtr Count;
    }

    /// <summary>Lends values to C. What it gives points at memory that is pinned until it is disposed.</summary>
    internal sealed class AbiMemory : IDisposable
    {
        const int MaxDepth = 256;
        readonly List<GCHandle> pins = new List<GCHandle>();

        public void Dispose()
        {
            foreach (GCHandle pin in pins) pin.Free();
            pins.Clear();
        }

        public AbiSpan Span<T>(T[] items) where T : struct
        {
            GCHandle pin = GCHandle.Alloc(Abi.Required(items), GCHandleType.Pinned);
            pins.Add(pin);
            return new AbiSpan { Items = pin.AddrOfPinnedObject(), Count = (IntPtr)items.Length };
        }

        public IntPtr Pointer<T>(T value) where T : struct { return Span(new[] { value }).Items; }

        public AbiSpan List<T, TNative>(T[] items, Converter<T, TNative> convert) where TNative : struct
        {
            return Span(Array.ConvertAll(Abi.Required(items), convert));
        }

        public AbiMap Map<T, TNative>(Dictionary<string, T> map, Converter<T, TNative> convert) where TNative : struct
        {
            AbiSpan keys = List<string, AbiSpan>(new List<string>(Abi.Required(map).Keys).ToArray(), String);
            return new AbiMap { Keys = keys.Items, Items = List(new List<T>(map.Values).ToArray(), convert).Items, Count = keys.Count };
        }

        public AbiSpan String(string text)
        {
            AbiSpan span = Span(Abi.Utf8.GetBytes(Abi.Required(text) + "\0"));
            span.Count -= 1;
            return span;
        }

        public AbiData Data(object value, int depth = 0)
        {
            if (depth > MaxDepth) throw new ArgumentException("This data has a cycle, or is nested too deeply.");
            if (value == null) return new AbiData();
            if (value is bool) return new AbiData { Kind = (int)AbiKind.Boolean, Integer = (bool)value ? 1 : 0 };
            if (value is string) return new AbiData { Kind = (int)AbiKind.String, String = String((string)value) };
            if (value is byte[]) return new AbiData { Kind = (int)AbiKind.Bytes, String = Span((byte[])value) };
            if (value is float || value is double || value is decimal)
                return new AbiData { Kind = (int)AbiKind.Number, Number = Convert.ToDouble(value) };
            if (value.GetType().IsPrimitive)
                return new AbiData { Kind = (int)AbiKind.Integer, Integer = Convert.ToInt64(value), Number = Convert.ToInt64(value) };
            if (!(value is IEnumerable)) throw new ArgumentException("Data cannot hold a " + value.GetType() + ".");

            var map = value as IDictionary;
            var keys = new List<AbiSpan>();
            var items = new List<AbiData>();
            foreach (object item in map == null ? (IEnumerable)value : map.Keys)
            {
                if (map != null && !(item is string)) throw new ArgumentException("The keys in data must be strings.");
                if (map != null) keys.Add(String((string)item));
                items.Add(Data(map == null ? item : map[item], depth + 1));
            }
            return new AbiData
            {
                Kind = (int)(map == null ? AbiKind.List : AbiKind.Map),
                Items = Span(items.ToArray()).Items,
                Keys = Span(keys.ToArray()).Items,
                Count = (IntPtr)items.Count,
            };
        }
    }

    /// <summary>Keeps a delegate from the garbage collector until the host releases it.</summary>
    internal sealed class AbiCallback
    {
        static readonly Abi.PointerAction release = user =>
        {
            if (user == IntPtr.Zero) return;
            Of(user).memory.Dispose();
            GCHandle.FromIntPtr(user).Free();
        };
        public static readonly IntPtr Release = Marshal.GetFunctionPointerForDelegate(release);

        readonly AbiMemory memory = new AbiMemory();
        public object Target;

        public static IntPtr Hold(object target)
        {
            return target == null ? IntPtr.Zero : GCHandle.ToIntPtr(GCHandle.Alloc(new AbiCallback { Target = target }));
        }

        public static AbiCallback Of(IntPtr user) { return (AbiCallback)GCHandle.FromIntPtr(user).Target; }

        /// <summary>The host copies a result after the callback returns, so it stays pinned until the next one.</summary>
        public AbiMemory ResultMemory()
        {
            memory.Dispose();
            return memory;
        }
    }

    /// <summary>The slots of one spec, as delegates.</summary>
    internal sealed class AbiTable
    {
        readonly string name;
        readonly object[] delegates;
        Abi.HostFunctions host;
        IntPtr slots;

        public AbiTable(string name, int count)
        {
            this.name = name;
            delegates = new object[count];
        }

        public T Slot<T>(int index) where T : class
        {
            if (host != Abi.Functions)
            {
                slots = Abi.Functions.GetCallTable(name, (IntPtr)delegates.Length);
                Abi.Check(slots == IntPtr.Zero ? 0 : Abi.Ok);
                Array.Clear(delegates, 0, delegates.Length);
                host = Abi.Functions;
            }
            if (delegates[index] == null) delegates[index] = Abi.FunctionAt<T>(slots, index);
            return (T)delegates[index];
        }
    }

    internal static class Abi
    {
        public const int Ok = 1;
        public static readonly UTF8Encoding Utf8 = new UTF8Encoding(false, true);
        static HostFunctions attached;

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate IntPtr GetCallTable(string name, IntPtr count);
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate IntPtr LastError();
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate IntPtr GetInterface(string name, uint version, IntPtr layout);
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate byte TypeTest(IntPtr pointer, string type);
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate int Failure(byte[] message);
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate void PointerAction(IntPtr pointer);
        [UnmanagedFunctionPointer(CallingConvention.Cdecl)] public delegate byte PointerTest(IntPtr pointer);

        /// <summary>The members of trestle_host. Its version is padded to the size of a pointer.</summary>
        enum Member { AbiVersion, GetInterface, GetCallTable, LastError, Fail, Scratch, Cancel, IsActive }

        public sealed class HostFunctions
        {
            public GetCallTable GetCallTable;
            public LastError LastError;
            public Failure Fail;
            public PointerAction Cancel;
            public PointerTest IsActive;
            public IntPtr Host;
            public TypeTest IsA;
        }

        public static HostFunctions Functions
        {
            get
            {
                if (attached == null) throw new InvalidOperationException("Call Trestle.Host.Attach first.");
                return attached;
            }
        }

        public static void Attach(IntPtr host)
        {
            if (host == IntPtr.Zero) throw new ArgumentNullException("host");
            attached = new HostFunctions
            {
                GetCallTable = FunctionAt<GetCallTable>(host, (int)Member.GetCallTable),
                LastError = FunctionAt<LastError>(host, (int)Member.LastError),
                Fail = FunctionAt<Failure>(host, (int)Member.Fail),
                Cancel = FunctionAt<PointerAction>(host, (int)Member.Cancel),
                IsActive = FunctionAt<PointerTest>(host, (int)Member.IsActive),
                Host = host,
            };
        }

        public static T FunctionAt<T>(IntPtr table, int index)
        {
            return Marshal.GetDelegateForFunctionPointer<T>(Marshal.ReadIntPtr(table, index * IntPtr.Size));
        }

        public static bool IsA(IntPtr pointer, string type)
        {
            if (Functions.IsA == null)
            {
                IntPtr table = FunctionAt<GetInterface>(Functions.Host, (int)Member.GetInterface)("trestle.lineage", 1, IntPtr.Zero);
                Check(table == IntPtr.Zero ? 0 : Ok);
                Functions.IsA = FunctionAt<TypeTest>(table, 0);
            }
            return Functions.IsA(pointer, type) != 0;
        }

        public static void Check(int status)
        {
            if (status != 0) return;
            var message = new AbiSpan { Items = Functions.LastError() };
            while (Marshal.ReadByte(message.Items, (int)message.Count) != 0) message.Count += 1;
            throw new TrestleException(Encoding.UTF8.GetString(Bytes(message)));
        }

        /// <summary>An exception must not unwind through C, so it becomes a failure with its message.</summary>
        public static int Fail(Exception error) { return Functions.Fail(Encoding.UTF8.GetBytes(error.Message + "\0")); }

        public static T Required<T>(T value) where T : class
        {
            if (value == null) throw new ArgumentNullException(null, "A " + typeof(T).Name + " that is not optional is null.");
            return value;
        }

        public static IntPtr PointerOf(Handle handle) { return (object)handle == null ? IntPtr.Zero : handle.pointer; }
        public static T At<T>(IntPtr items, int index = 0) { return Marshal.PtrToStructure<T>(items + index * Marshal.SizeOf<T>()); }
        public static string String(AbiSpan span) { return Utf8.GetString(Bytes(span)); }

        public static byte[] Bytes(AbiSpan span)
        {
            var bytes = new byte[(int)span.Count];
            if (bytes.Length > 0) Marshal.Copy(span.Items, bytes, 0, bytes.Length);
            return bytes;
        }

        public static T[] List<TNative, T>(AbiSpan span, Converter<TNative, T> convert)
        {
            var items = new T[(int)span.Count];
            for (int i = 0; i < items.Length; i++) items[i] = convert(At<TNative>(span.Items, i));
            return items;
        }

        public static Dictionary<string, T> Map<TNative, T>(AbiMap from, Converter<TNative, T> convert)
        {
            var map = new Dictionary<string, T>();
            for (int i = 0; i < (int)from.Count; i++) map[String(At<AbiSpan>(from.Keys, i))] = convert(At<TNative>(from.Items, i));
            return map;
        }

        /// <summary>A fixed array as the struct that has its items as fields.</summary>
        public static TArray Pack<TArray, T, TNative>(T[] items, int length, Converter<T, TNative> convert) where TNative : struct
        {
            if (Required(items).Length != length) throw new ArgumentException("This array must have " + length + " items, not " + items.Length + ".");
            using (var memory = new AbiMemory()) return At<TArray>(memory.List(items, convert).Items);
        }

        public static T[] Unpack<TNative, T>(ValueType array, int length, Converter<TNative, T> convert)
        {
            GCHandle pin = GCHandle.Alloc(array, GCHandleType.Pinned);
            try { return List(new AbiSpan { Items = pin.AddrOfPinnedObject(), Count = (IntPtr)length }, convert); }
            finally { pin.Free(); }
        }

        public static object Data(AbiData data)
        {
            switch ((AbiKind)data.Kind)
            {
                case AbiKind.Boolean: return data.Integer != 0;
                case AbiKind.Integer: return data.Integer;
                case AbiKind.Number: return data.Number;
                case AbiKind.String: return String(data.String);
                case AbiKind.Bytes: return Bytes(data.String);
                case AbiKind.List: return List<AbiData, object>(new AbiSpan { Items = data.Items, Count = data.Count }, Data);
                case AbiKind.Map:
                    var map = new Dictionary<string, object>();
                    for (int i = 0; i < (int)data.Count; i++) map[String(At<AbiSpan>(data.Keys, i))] = Data(At<AbiData>(data.Items, i));
                    return map;
                default: return null;
            }
        }
    }
}
