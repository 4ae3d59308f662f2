/* Native Lua 5.4 calling a C function, in the loop of scripts/work.lua. Prints nanoseconds a call. */
#include <lauxlib.h>
#include <lualib.h>

static int sum(lua_State *L) {
  lua_pushnumber(L, luaL_checknumber(L, 1) + luaL_checknumber(L, 2) + luaL_checknumber(L, 3) + luaL_checknumber(L, 4));
  return 1;
}

int main(void) {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  lua_register(L, "sum", sum);
  return luaL_dostring(L,
    "local sum, total, started = sum, 0.0, os.clock()\n"
    "for i = 1, 1000000 do total = sum(total, 1.5, i, 0.25) end\n"
    "print((os.clock() - started) * 1000)");
}
