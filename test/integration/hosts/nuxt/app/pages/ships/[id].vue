<script setup>
const { $api } = useNuxtApp();
const { id } = useRoute().params;
const { data: ship, error } = await useAsyncData(`ship ${id}`, () =>
  $api
    .url('/ships/{id}', { id })
    .get()
    .notFound(() => Promise.reject(createError({ status: 404, statusText: 'No such ship' })))
    .json(),
);
if (error.value) throw error.value;
</script>

<template>
  <output>{{ ship.name }}</output>
</template>
