const toApi = { target: process.env.API_URL, rewrite: (path) => path.replace('/api', '') };

export default { preview: { proxy: { '/api': toApi } } };
