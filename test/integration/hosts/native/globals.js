// Replaces Node's globals with those of an app: React Native's, and with EXPO set, Expo's on top.
import { AbortController, AbortSignal } from 'abort-controller/dist/abort-controller.js';
import { fetch as expoFetch } from '../generated/expo/src/winter/fetch/fetch.ts';
import { installFormDataPatch } from '../generated/expo/src/winter/FormData.ts';
import { URL, URLSearchParams } from '../generated/react-native/Libraries/Blob/URL.js';
import FormData from '../generated/react-native/Libraries/Network/FormData.js';
import { Blob, FileReader, XMLHttpRequest } from './bridge.js';

const install = (values) => {
  for (const [name, value] of Object.entries(values))
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
};

install({ AbortController, AbortSignal, Blob, FileReader, FormData, XMLHttpRequest });
install({ __DEV__: false, crypto: undefined, fetch: undefined });
// Expo's `URL` is a whole one, as Node's is.
if (!process.env.EXPO) install({ URL, URLSearchParams, ReadableStream: undefined });
// It installs `fetch`, `Headers`, `Request` and `Response`.
await import('whatwg-fetch');
if (process.env.EXPO) {
  installFormDataPatch(FormData);
  install({ fetch: expoFetch });
}
