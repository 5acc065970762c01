import { TcpTransport, UnixTransport } from "@ndn/node-transport";
import { WsTransport } from "@ndn/ws-transport";

// Opens the face that every Interest leaves by.
export function connect(uri) {
  const { protocol, pathname, hostname, port } = new URL(uri);
  switch (protocol) {
    case "unix:":
      return UnixTransport.createFace({}, pathname);
    case "ws:":
      return WsTransport.createFace({}, uri);
    default:
      return TcpTransport.createFace({}, hostname, Number(port));
  }
}
