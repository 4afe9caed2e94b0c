<script setup>
const { $api } = useNuxtApp();
const { data: me } = await useAsyncData('me', () =>
  $api
    .get('/me')
    .unauthorized(() => ({ name: 'Signed out' }))
    .json(),
);
</script>

<template>
  <output>{{ me.name }}</output>
</template>
