<script>
  let { data } = $props();
</script>

<output>{JSON.stringify(data.results)}</output>
