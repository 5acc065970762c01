// Usage: node consume.js URI NAME
// Writes an object to standard output. A NAME with no version is resolved by RDR.
import { Name } from "@ndn/packet";
import { retrieveMetadata } from "@ndn/rdr";
import { fetch } from "@ndn/segmented-object";

import { connect } from "./connect.js";

const VERSION = 54;

const [uri, text] = process.argv.slice(2);
await connect(uri);

let name = new Name(text);
if (name.at(-1).type !== VERSION) {
  ({ name } = await retrieveMetadata(name));
}
process.stdout.write(await fetch(name), () => process.exit(0));
