import {
  hawser,
  type HawserError,
  type HTTPError,
  isHTTPError,
  isNetworkError,
  type NetworkError,
  type ParseError,
  type TimeoutError,
  type WithResponse,
} from 'hawser';
import { expectType } from './expect.js';

interface User {
  name: string;
}
const api = hawser('https://api.example.com');

expectType<unknown>()(await api.get().json());
expectType<User>()(await api.get().json<User>());
expectType<string>()(await api.get().text());
expectType<Response>()(await api.get());
export const promise: Promise<Response> = api.get();

// A handler's value joins the result; one that only throws adds nothing.
expectType<User | null>()(
  await api
    .get()
    .notFound(() => null)
    .json<User>(),
);
expectType<Response | null>()(await api.get().notFound(async () => null));
expectType<Blob>()(
  await api
    .get()
    .forbidden((error) => {
      throw error;
    })
    .blob(),
);

// A client's catchers survive every later step.
export const guarded = api
  .notFound(() => null)
  .url('/a')
  .context({ a: 1 })
  .timedOut(() => 0)
  .timeout(1);
expectType<User | null | number | boolean>()(
  await guarded
    .get()
    .conflict((): boolean => false)
    .json<User>(),
);

// Each error has its own kind.
api
  .notFound((error) => expectType<HTTPError>()(error))
  .serverError((error) => expectType<HTTPError>()(error))
  .fetchError((error) => expectType<NetworkError>()(error))
  .timedOut((error) => expectType<TimeoutError>()(error))
  .anyError((error) => expectType<HawserError>()(error))
  .catcher(418, (error) => expectType<HTTPError>()(error))
  .catcher('ParseError', (error) => expectType<ParseError>()(error))
  .catcher([410, 'TimeoutError'], (error) => expectType<HTTPError | TimeoutError>()(error))
  .catcher('MyError', (error) => expectType<HawserError>()(error));

expectType<User>()(
  await api
    .get()
    .unauthorized((_, request) => request.auth('fresh').send().json<User>())
    .json<User>(),
);

declare const thrown: unknown;
if (isHTTPError<User>(thrown)) expectType<User>()(thrown.data);
if (isNetworkError(thrown)) expectType<NetworkError>()(thrown);
export const name: 'NetworkError' = (thrown as NetworkError).name;

// A handler of a status may say what the body is.
interface Problem {
  title: string;
}
expectType<string>()(
  await api
    .unprocessable((error: HTTPError<Problem>) => error.data.title)
    .get()
    .serverError((error: HTTPError<Problem>) => error.data.title)
    .catcher([410, 418], (error: HTTPError<Problem>) => error.data.title)
    .notFound((error: HawserError) => error.message)
    .forbidden<string>(() => '')
    .text(),
);
// @ts-expect-error: not every error has a status
api.anyError((error: HTTPError<Problem>) => error.data);
// @ts-expect-error: nor has a timeout
api.catcher([410, 'TimeoutError'], (error: HTTPError<Problem>) => error.data);

expectType<WithResponse<User> | null>()(
  await api
    .get()
    .notFound(() => null)
    .jsonWithResponse<User>(),
);
