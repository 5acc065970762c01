import { TcpTransport, UnixTransport } from "@ndn/node-transport";

// Opens the face that every Interest leaves by.
export function connect(uri) {
  const { protocol, pathname, hostname, port } = new URL(uri);
  return protocol === "unix:"
    ? UnixTransport.createFace({}, pathname)
    : TcpTransport.createFace({}, hostname, Number(port));
}
