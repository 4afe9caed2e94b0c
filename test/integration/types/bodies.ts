import { hawser, type Transport } from 'hawser';
import { form, progress, type Progress, resume, xhrTransport } from 'hawser/addons';
import { expectType } from './expect.js';

const base = hawser('https://api.example.com');

// @ts-expect-error: forms need the addon
base.formData({});
// @ts-expect-error: so does progress
base.onUpload(() => {});

export const api = base
  .notFound(() => null)
  .addon(form(), progress(), resume({ limit: 3, delay: 100 }));

interface Profile {
  name: string;
  photo?: File;
}
declare const profile: Profile;

export const upload = api
  .formData(profile)
  .onUpload((report) => expectType<Progress>()(report))
  .url('/me')
  .onDownload(async ({ percent }) => expectType<number>()(percent))
  .formUrl({ tags: ['a'] });

expectType<string | null>()(await upload.post().text());
expectType<Transport>()(xhrTransport());

api.formUrl('a=1');
// @ts-expect-error: A form is an object, or text.
api.formUrl(1);
// @ts-expect-error: a listener gets a report
api.onDownload((percent: number) => percent);
// @ts-expect-error: no such option
resume({ tries: 3 });
