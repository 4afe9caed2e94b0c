<script setup>
import { hawser } from 'hawser';
import { everyAddon } from '../../../every-addon.js';

// A client in reactive state must still work.
const api = ref(
  hawser('/api')
    .transport(useRequestEvent()?.fetch ?? fetch)
    .addon(...everyAddon()),
);
const { data } = await useAsyncData('cases', () =>
  Promise.all([api.value.get('/flaky/page').json(), api.value.get('/me').json()]),
);
const inBrowser = ref();
onMounted(async () => (inBrowser.value = await api.value.get('/ships/1').json()));
</script>

<template>
  <output>{{ JSON.stringify([...data, inBrowser]) }}</output>
</template>
