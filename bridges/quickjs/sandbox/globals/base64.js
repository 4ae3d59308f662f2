// atob and btoa.
// biome-ignore-all lint/complexity/noArguments: the standards tell a missing argument from undefined
({ exception, requires }, host) => {
  const refuse = (message) => {
    throw exception(message, "InvalidCharacterError");
  };
  return {
    atob(text) {
      requires("atob", 1, arguments.length);
      return host.fromBase64(`${text}`) ?? refuse("atob: the text is not valid base64");
    },
    btoa(text) {
      requires("btoa", 1, arguments.length);
      return (
        host.toBase64(`${text}`) ?? refuse("btoa: the text has a character past U+00FF. Encode it as UTF-8 first.")
      );
    },
  };
};
