// DOMException.
({ own, define, expose, isObject, keys }) => {
  /** The names that have a code, each with that and its constant. */
  const LEGACY = {
    __proto__: null,
    IndexSizeError: [1, "INDEX_SIZE_ERR"],
    HierarchyRequestError: [3, "HIERARCHY_REQUEST_ERR"],
    WrongDocumentError: [4, "WRONG_DOCUMENT_ERR"],
    InvalidCharacterError: [5, "INVALID_CHARACTER_ERR"],
    NoModificationAllowedError: [7, "NO_MODIFICATION_ALLOWED_ERR"],
    NotFoundError: [8, "NOT_FOUND_ERR"],
    NotSupportedError: [9, "NOT_SUPPORTED_ERR"],
    InUseAttributeError: [10, "INUSE_ATTRIBUTE_ERR"],
    InvalidStateError: [11, "INVALID_STATE_ERR"],
    SyntaxError: [12, "SYNTAX_ERR"],
    InvalidModificationError: [13, "INVALID_MODIFICATION_ERR"],
    NamespaceError: [14, "NAMESPACE_ERR"],
    InvalidAccessError: [15, "INVALID_ACCESS_ERR"],
    TypeMismatchError: [17, "TYPE_MISMATCH_ERR"],
    SecurityError: [18, "SECURITY_ERR"],
    NetworkError: [19, "NETWORK_ERR"],
    AbortError: [20, "ABORT_ERR"],
    URLMismatchError: [21, "URL_MISMATCH_ERR"],
    QuotaExceededError: [22, "QUOTA_EXCEEDED_ERR"],
    TimeoutError: [23, "TIMEOUT_ERR"],
    InvalidNodeTypeError: [24, "INVALID_NODE_TYPE_ERR"],
    DataCloneError: [25, "DATA_CLONE_ERR"],
  };
  const constants = { __proto__: null, DOMSTRING_SIZE_ERR: 2, NO_DATA_ALLOWED_ERR: 6, VALIDATION_ERR: 16 };
  for (let index = 0, names = keys(LEGACY); index < names.length; index++) {
    constants[LEGACY[names[index]][1]] = LEGACY[names[index]][0];
  }

  let isException;

  class DOMException extends own.Error {
    #code;

    /** As in Node, `name` may be options with a `name` and a `cause`. */
    constructor(message = "", name = "Error") {
      super(undefined, name);
      const title = `${isObject(name) ? (name.name ?? "Error") : name}`;
      // The standard has getters for these, but the host runs no code to report an error.
      define(this, "message", `${message}`, false, false);
      define(this, "name", title, false, false);
      this.#code = LEGACY[title]?.[0] ?? 0;
    }

    get code() {
      return this.#code;
    }

    static {
      isException = (object) => #code in object;
    }
  }

  return { DOMException: expose(DOMException, constants), isException };
};
