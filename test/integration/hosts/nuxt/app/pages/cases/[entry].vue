<script setup>
import { entries } from '../../../../entries.js';
import { everyAddon } from '../../../../every-addon.js';

const { entry } = useRoute().params;
// A client in reactive state must still work.
const api = ref(
  entries[entry]
    .hawser('/api')
    .transport(useRequestEvent()?.fetch ?? fetch)
    .addon(...everyAddon()),
);
const { data } = await useAsyncData(entry, () =>
  Promise.all([api.value.get(`/flaky/${entry}`).json(), api.value.get('/me').json()]),
);
const inBrowser = ref();
onMounted(async () => (inBrowser.value = await api.value.get('/ships/1').json()));
</script>

<template>
  <output>{{ JSON.stringify([...data, inBrowser]) }}</output>
</template>
