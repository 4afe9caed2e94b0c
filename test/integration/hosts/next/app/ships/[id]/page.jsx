import { notFound } from 'next/navigation';
import { api } from '../../../lib/api.js';

export default async function Page({ params }) {
  const ship = await api
    .url('/ships/{id}', await params)
    .options({ next: { revalidate: 60 } })
    .get()
    .notFound(() => notFound())
    .json();
  return <output>{ship.name}</output>;
}
