import { once } from 'node:events';
import { createServer } from 'node:http';

/** A JSON service on loopback. `GET /?table=t&field=a&field=b&where={"a":1}` gives those fields of the matching rows. */
export async function startService(tables, onRequest = () => {}) {
  const server = createServer((request, response) => {
    const query = new URL(request.url, 'http://localhost').searchParams;
    const where = Object.entries(JSON.parse(query.get('where')));
    const rows = tables
      .get(query.get('table'))
      ?.filter((row) => where.every(([field, value]) => row[field] === value))
      .map((row) => query.getAll('field').map((field) => row[field]));
    onRequest(decodeURIComponent(request.url));
    response.statusCode = rows ? 200 : 404;
    response.end(JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? String(value) : value)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
