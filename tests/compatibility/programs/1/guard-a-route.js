// A route of another app that takes the IndieAuth tokens of the person at ME.
import { createServer } from 'node:http';
import { TokenGuard } from 'starpunk/indieauth';

const { ME, PORT = '3000' } = process.env;
const guard = new TokenGuard({ me: ME });

const server = createServer(async (request, response) => {
  response.setHeader('Content-Type', 'application/json');
  try {
    const { clientId } = await guard.require(request.headers.authorization, 'read');
    response.end(JSON.stringify({ hello: clientId }));
  } catch ({ status = 500, code, message }) {
    response.writeHead(status).end(JSON.stringify({ error: code, error_description: message }));
  }
}).listen(PORT, 'localhost');
process.once('SIGTERM', () => server.close(() => guard.close()));
