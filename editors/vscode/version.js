// Prints eprime's version. `npm run package` uses it in place of the one in package.json.
const source = require("fs").readFileSync(`${__dirname}/../../tools/eprime/__init__.py`, "utf8");
console.log(source.match(/^__version__ = "(.+)"/m)[1]);
