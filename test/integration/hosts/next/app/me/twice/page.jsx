import Me from '../page.jsx';

export default function Page() {
  return (
    <>
      <Me />
      <Me />
    </>
  );
}
